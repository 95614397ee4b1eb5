"""The shapes of a proof, and how a certificate spells them."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Whole:
    """A reward, and a price for each node, as whole numbers in units of 1 / scale."""

    scale: int
    reward: int
    price: list[int]

    def by_name(self, names: list[str], scale: int) -> dict[str, int]:
        """The prices that are not 0, at a multiple of their own scale."""
        factor = scale // self.scale
        return {name: factor * price for name, price in zip(names, self.price, strict=True) if price}


@dataclass(frozen=True)
class Leaf:
    """Prices that bound the nodes, and then the paths, unless the nodes are already too few."""

    cover: Whole
    paths: Whole = Whole(1, 0, [])

    @property
    def scale(self) -> int:
        return max(self.cover.scale, self.paths.scale)

    def spell(self, names: list[str], scale: int) -> dict[str, Any]:
        paths = self.paths.by_name(names, scale) if self.paths.price else {}
        reward = self.paths.reward * (scale // self.paths.scale)
        return {"cover": self.cover.by_name(names, scale), "paths": paths, "reward": reward}


@dataclass(frozen=True)
class Split:
    """One proof for the covers in which the node is not late, and one for those in which it is not early."""

    node: int
    early: "Leaf | Split"
    late: "Leaf | Split"

    @property
    def scale(self) -> int:
        return max(self.early.scale, self.late.scale)

    def spell(self, names: list[str], scale: int) -> dict[str, Any]:
        return {
            "node": names[self.node],
            "early": self.early.spell(names, scale),
            "late": self.late.spell(names, scale),
        }


@dataclass(frozen=True)
class PartProof:
    """A proof that these nodes allow no better cover than one with these counts. Each scale divides the largest."""

    nodes: list[int]
    covered: int
    paths: int
    proof: Leaf | Split


def certificate_of(parts: list[PartProof], names: list[str]) -> dict[str, Any]:
    """The proofs as JSON's objects: in format 1 if one part is enough, and else in format 2."""
    spelt = []
    for part in parts:
        nodes = [names[node] for node in part.nodes]
        proof = {"scale": part.proof.scale, "proof": part.proof.spell(nodes, part.proof.scale)}
        spelt.append({"nodes": nodes, "covered": part.covered, "paths": part.paths, **proof})
    return {"format": 1, **proof} if len(parts) == 1 else {"format": 2, "parts": spelt}
