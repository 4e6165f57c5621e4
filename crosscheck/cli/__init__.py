"""The command line. Commands import the numerical packages only when they run, so that help is instant."""
