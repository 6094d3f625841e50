"""The pair closure, which keeps the joint law Q of the opinions at the two ends of a link."""
