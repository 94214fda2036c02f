"""An invented table of star-catalogue biases, in the layout of JPL's."""

import io
import tarfile

CATALOGUES = "a b c d e g i j l m n o p q r t u v w L N Q R S U Y"


def bias_table(nside=1):
    """Tile k, catalogue j: k / 10^5 + j / 100 arcsec east, 0.3 north; 10 mas a year east, 20 south."""
    tiles = 12 * nside**2
    head = f"! BIAS_VERSION= invented\n! NSIDE= {nside}\n! NPIX= {tiles}\n! {CATALOGUES}\n\n"
    rows = (" ".join(f"{k / 1e5 + j / 100:.5f} 0.3 10 -20" for j in range(26)) for k in range(tiles))
    return head + "\n".join(rows) + "\n"


def archive(table, name="bias.dat"):
    packed, member = io.BytesIO(), tarfile.TarInfo(name)
    member.size = len(table)
    with tarfile.open(fileobj=packed, mode="w:gz") as file:
        file.addfile(member, io.BytesIO(table.encode()))
    return packed.getvalue()
