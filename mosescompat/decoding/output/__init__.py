"""What the decoder writes, in the formats of Moses, from the results of any search."""
