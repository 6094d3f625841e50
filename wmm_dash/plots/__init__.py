"""One figure for each subject, made from results."""
