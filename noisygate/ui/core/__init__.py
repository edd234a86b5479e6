"""What every feature builds on: a tab's state, commands, jobs, and the shared controls and charts."""
