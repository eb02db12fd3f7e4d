"""What every client shares: addresses, secrets, waiting and paging."""
