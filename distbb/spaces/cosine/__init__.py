"""Unit vectors in any dimension, measured by the chords between them."""
