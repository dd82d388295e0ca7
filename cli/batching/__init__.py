"""The parts of `arabesque batch`: variants, the processes that make them, their records and the contact sheet."""
