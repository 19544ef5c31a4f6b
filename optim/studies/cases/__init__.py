"""The sea states of a design check, with how often each occurs."""
