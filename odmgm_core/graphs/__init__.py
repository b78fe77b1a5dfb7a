"""Mixed graphs: what makes one decomposable, how it factorises, and how one is learned."""
