"""From cells to moments in UTC."""
