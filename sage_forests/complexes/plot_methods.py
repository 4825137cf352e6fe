r"""
Methods that draw a complex

EXAMPLES::

    sage: from sage_forests.all import *
    sage: simplicial_complexes.DunceHat().plot() + text('dunce hat', (0, -1.3))
    Graphics object consisting of ... graphics primitives
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from ..boundary.access import boundary_of
from ..plotting.figures import figure, figure3d
from ..plotting.style import Marks
from ..support.arguments import quoted
from ..types import Colors, Positions, VertexLabels

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.plot.plot3d.base import Graphics3d

Values = Mapping[Any, Any] | Callable[[Any], Any] | None


class PlotMethods:
    """Pictures of the complex itself."""

    def plot(
        self,
        pos: Positions | None = None,
        layout: Literal["incidence"] | None = None,
        vertex_labels: VertexLabels = None,
        fontsize: float | None = None,
        thickness: float | None = None,
        colors: Colors | None = None,
        face_values: Values = None,
        cmap: Any = None,
        ridge_values: Values = None,
        vmin: float | None = None,
        vmax: float | None = None,
        **options: Any,
    ) -> Graphics:
        r"""
        Return a picture of the complex in the plane, as a Sage ``Graphics`` object.

        INPUT:

        - ``pos`` -- (optional) a dictionary that gives each vertex its two coordinates
        - ``layout`` -- (optional) ``'incidence'`` draws the graph of the incidences between
          ridges and top faces, whatever the complex
        - ``vertex_labels`` -- (optional) whether to write the vertices, which by default are written if they
          are few; or a dictionary or a function that gives each vertex its label. Such a label may hold a
          formula between dollar signs, and a vertex that a dictionary leaves out has none. In the incidence
          graph of cells that have no vertices, the labels are those of the ridges.
        - ``fontsize`` -- (optional) the size of the labels and of a title, in points
        - ``thickness`` -- (default: 1) a factor for the width of all lines
        - ``colors`` -- (optional) a dictionary from any of ``'forest'``, ``'root'``, ``'arrow'`` and
          ``'strip'`` to colours of Sage. That of the forest is also that of a complex without one.
        - ``face_values``, ``ridge_values`` -- (optional) dictionaries or functions that give top faces and ridges real
          numbers, which are shown as colours, with one colour bar. A cell without a value stays blank. A face that
          others cover shows its colour in a rim.
        - ``vmin``, ``vmax`` -- (default: the least and the greatest value) the ends of the colour bar
        - ``cmap`` -- (default: ``'viridis'``) the colour map for those numbers, as in Sage's ``matrix_plot``
        - ``options`` -- passed on to ``show()``, such as ``figsize`` or ``title``

        A planar simplicial, cubical or polytopal complex is drawn whole, from its coordinates if they lie in
        a plane. Any other of dimension 2 is cut open and laid flat, so that vertices and edges on the cut appear
        more than once. A periodic lattice with two axes is a rectangle whose opposite sides are identified.
        A quotient or a contraction is drawn in the whole complex: the ridges of the subcomplex are roots, and
        the forced faces are grey. Higher dimensions and other cell complexes get the incidence graph, which has
        no labels by default if long ones would overlap.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.KleinBottle().plot(title='Klein bottle')
            Graphics object consisting of ... graphics primitives
            sage: ForestComplex([[1, 2, 3]]).plot(vertex_labels=lambda v: f'$v_{v}$', colors={'forest': 'gold'})
            Graphics object consisting of ... graphics primitives
            sage: X = forest_complexes.Bipyramid()
            sage: X.plot(face_values=X.face_marginals(), cmap='Blues', vmin=0, vmax=1)
            Graphics object consisting of ... graphics primitives
            sage: X.plot(ridge_values=X.root_marginals())
            Graphics object consisting of ... graphics primitives
            sage: ForestComplex([[1, 2, 3]]).plot(pos={1: (0, 0), 2: (1, 0)})
            Traceback (most recent call last):
            ...
            ValueError: pos has no position for the vertex 3
        """
        look: dict[str, Any] = {"fontsize": fontsize, "thickness": thickness, "colors": colors}
        from ..plotting.values import Scale, numbers_on  # Sage's graphics are slow to load.

        boundary, marks, scale = boundary_of(self), Marks(), None
        if ridge_values is not None:
            boundary.require_true_ridges("ridge_values")
        if face_values is not None or ridge_values is not None:
            on_faces = numbers_on(boundary.faces, face_values, "face_values")
            on_ridges = numbers_on(boundary.ridges, ridge_values, "ridge_values")
            scale = Scale([*on_faces.values(), *on_ridges.values()], cmap, vmin, vmax)
            marks = Marks(colours=scale.colours(on_faces), ridge_colours=scale.colours(on_ridges))
        for name, value in {"cmap": cmap, "vmin": vmin, "vmax": vmax}.items():
            if value is not None and scale is None:
                raise ValueError(f"{name}={quoted(value)} needs face_values or ridge_values")
        return figure(boundary, marks, scale, pos, layout, vertex_labels, **options | look)

    def plot3d(
        self,
        pos: Positions | None = None,
        vertex_labels: VertexLabels = None,
        fontsize: float | None = None,
        thickness: float | None = None,
        colors: Colors | None = None,
        **options: Any,
    ) -> Graphics3d:
        r"""
        Return a picture in space of a graph, or of a simplicial, cubical or polytopal complex up to dimension 3.

        INPUT:

        - ``pos`` -- (optional) a dictionary that gives each vertex its three coordinates
        - ``vertex_labels``, ``fontsize``, ``thickness``, ``colors``, ``options`` -- as for :meth:`plot`; but
          Sage's viewers in space typeset no formulas

        The automatic layout keeps distances in space near to those in the graph. Faces may
        cross where the complex does not fit into space.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: forest_complexes.Bipyramid().plot3d()
            Graphics3d Object
        """
        look: dict[str, Any] = {"fontsize": fontsize, "thickness": thickness, "colors": colors}
        return figure3d(boundary_of(self), Marks(), pos, vertex_labels, **options | look)
