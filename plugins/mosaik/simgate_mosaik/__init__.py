"""The body of `plugin: mosaik`: one simulator of mosaik's API as a model of simgate."""
