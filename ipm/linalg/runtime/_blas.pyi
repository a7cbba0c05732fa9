from types import ModuleType

library: ModuleType
