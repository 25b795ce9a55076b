"""What a user asks for, whole. The command line, the console and Python all call these."""
