"""The checker of identities with m free. `whole_identity` is the way in, and the other files are its steps."""
