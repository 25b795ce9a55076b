"""Results as plain data, under the names that JSON, CSV and `to_rows` give them."""
