"""The maximum flow of a network whose capacities are random."""
