"""The block diagram of a plant or a design."""
