from playwright.sync_api import expect

import wmm_dash as wmm


def test_caltech_uploads_and_its_largest_component_plays(visit, published_data):
    viewer = visit("/?pace=inf&replicas=20")
    viewer.upload(published_data / "facebook100" / "Caltech36.mat")
    expect(viewer.summary).to_contain_text("769 nodes, 33,312 links")
    viewer.field("Keep only the largest component").check()
    expect(viewer.summary).to_contain_text("762 nodes")
    viewer.press("Play")
    expect(viewer.status).to_have_text("converged")
    network = wmm.read_network(published_data / "facebook100" / "Caltech36.mat", largest_component=True)
    expect(viewer.step).to_have_text(str(wmm.Scenario(replicas=20, tolerance=1e-6).run(network).t))


def test_files_in_the_data_folder_are_in_the_menu(visit):
    viewer = visit()
    viewer.choose("Network", "friends.csv")
    expect(viewer.summary).to_contain_text("5 nodes, 8 links")


def test_a_file_of_several_pieces_arrives_whole_and_is_private(visit, tmp_path):
    (path := tmp_path / "<b>ring.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(200_000)))
    viewer = visit()
    viewer.upload(path)
    expect(viewer.summary).to_contain_text("200,001 nodes, 400,000 links")
    expect(visit(viewer.page.url).message).to_contain_text('this run needs the file "<b>ring.txt"')


def test_a_bad_file_is_named_and_the_run_is_kept(visit, tmp_path):
    (path := tmp_path / "edges.csv").write_text("source,target,weight\na,b,1\nb,c,heavy\n")
    viewer = visit()
    viewer.press("Step")
    viewer.upload(path)
    expect(viewer.message).to_contain_text('edges.csv, line 3: weight "heavy" is not a number')
    expect(viewer.field("Network")).to_have_value("Barabási–Albert")
    viewer.press("Step")
    expect(viewer.step).to_have_text("2")
