// A program needs no `main`.
