"""Which hyperspherical harmonics have the symmetry of each spin."""

Index = tuple[int, int]


def of_order(k: int, triplet: bool = False) -> list[Index]:
    """The (k, l) of the Y_kl."""
    return [] if k % 2 else [(k, l) for l in range((k // 2 + triplet) % 2, k // 2 + 1, 2)]


def free_indices(order: int, triplet: bool = False) -> tuple[Index, ...]:
    """Of the free a_kl through an order, as the C library lists them. The leading harmonic has the amount 1."""
    return tuple(index for k in range(2 + 2 * triplet, order + 1) for index in of_order(k, triplet))
