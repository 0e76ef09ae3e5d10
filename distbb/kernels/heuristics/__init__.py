"""Local search for better covers, in any dimension."""
