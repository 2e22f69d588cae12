"""The sample station behind `serve --demo`."""
