"""The figures, one subject to a module. Each function returns the axes that it drew on."""
