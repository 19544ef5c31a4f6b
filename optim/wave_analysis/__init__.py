"""Wave-by-wave theory and signal processing. It is not named `waves`, which would hide `optim.waves()`."""
