"""What a run's own file says of it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Header:
    """An item that the file does not have is empty."""

    sample: str = ""
    acquired: str = ""
    """As 2024-06-06 14:31, by the instrument's clock; or as the file has it, if it is no date."""
    operator: str = ""
    instrument: str = ""
    method: str = ""
    checksum: str = ""
    """The SHA-256 of the file; of an Agilent folder, that of its data.ms or else MSPeak.bin."""

    def __str__(self) -> str:
        """Such as "sample A1; acquired 2024-06-06 14:31; operator Iris"."""
        items = (each for each in vars(self).items() if each[1] and each[0] != "checksum")
        return "; ".join(f"{name} {value}" for name, value in items)
