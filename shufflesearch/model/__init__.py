"""What a problem is, in four folders; and the clock and the limits that every call shares."""
