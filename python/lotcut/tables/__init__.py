"""What a planner's headers, numbers, periods and layouts mean."""
