"""A process that works for someone who is not trusted with the computer."""
