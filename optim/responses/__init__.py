"""What a body does in a table of sea states, under the regional spectrum and under the standard ones."""
