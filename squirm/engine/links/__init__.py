"""The links between fluid and bodies: those of fixed solids, and room for the particles'."""
