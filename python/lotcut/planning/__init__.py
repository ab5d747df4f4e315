"""From a planner's data to an audited plan. Private: the public names are in `lotcut`."""
