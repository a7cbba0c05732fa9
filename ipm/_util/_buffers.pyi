"""Only other kernels use this one: its .pxd file declares it."""
