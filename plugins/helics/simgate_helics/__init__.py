"""A scenario as one federate of a HELICS federation."""
