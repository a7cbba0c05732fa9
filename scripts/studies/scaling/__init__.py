"""How time, memory and Newton steps grow with size, on generated programs."""
