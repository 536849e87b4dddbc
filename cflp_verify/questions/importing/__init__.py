"""Running a user's file, module or notebook, with neighbours of its own. This happens only inside a worker."""
