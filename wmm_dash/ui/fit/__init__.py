"""The page that fits the rules to a table of answers."""
