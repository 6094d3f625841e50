from unittest.mock import AsyncMock, Mock

from wmm_dash.ui.transport.lane import Lane


def finish(coroutine):
    return list(coroutine.__await__())


def test_bokeh_gets_all_but_confirmations_and_nothing_once_it_has_detached():
    connection, document, confirmed = Mock(), Mock(), []
    socket = connection._socket = Mock(on_message=(read := AsyncMock()), on_close=(close := Mock()))
    document.session_context.session._subscribed_connections = {connection}
    Lane.of(document, confirmed.append)
    socket.on_message("~12")
    finish(socket.on_message("{}"))

    on_its_way = socket.on_message("late")
    connection._session = None
    finish(on_its_way)
    socket.on_close()
    assert (confirmed, [call.args for call in read.await_args_list], close.called) == ([12], [("{}",)], False)
