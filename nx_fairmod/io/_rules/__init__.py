"""The one reader of `together` and `apart`, for networks and rosters alike."""
