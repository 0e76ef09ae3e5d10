"""Can so many columns cover these rows? Nothing here knows any geometry."""
