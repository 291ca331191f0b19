"""Growth rates, capacities and asymptotics, all certified."""
