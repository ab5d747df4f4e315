"""Tables, model files and plots. Private: the public names are in `lotcut`."""
