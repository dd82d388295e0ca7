"""What Open CASCADE makes of a STEP file. Importing this skips a test where it is not installed."""

from collections import Counter

import numpy as np
import pytest

pytest.importorskip("OCP")

from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GCPnts import GCPnts_AbscissaPoint
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool


def part_names(path):
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XCAF"))
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    assert reader.Transfer(document)
    labels, names = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main())), []
    while labels.More():
        name = TDataStd_Name()
        assert labels.Value().FindAttribute(TDataStd_Name.GetID_s(), name)
        names.append(name.Get().ToExtString())
        labels.Next()
    return names


class Step:
    def __init__(self, path):
        reader = STEPControl_Reader()
        assert reader.ReadFile(str(path)) == IFSelect_RetDone
        assert reader.TransferRoots() > 0
        self.shape = reader.OneShape()

    def parts(self, kind):
        """The shapes of a kind, such as "SOLID" or "FACE"."""
        explorer, found = TopExp_Explorer(self.shape, getattr(TopAbs_ShapeEnum, f"TopAbs_{kind}")), []
        while explorer.More():
            found.append(explorer.Current())
            explorer.Next()
        return found

    def is_valid(self):
        return BRepCheck_Analyzer(self.shape).IsValid()

    def is_one_valid_solid(self):
        return len(self.parts("SOLID")) == 1 and self.is_valid()

    def volume(self, *accuracy):
        properties = GProp_GProps()
        BRepGProp.VolumeProperties_s(self.shape, properties, *accuracy)
        return properties.Mass()

    def area(self):
        properties = GProp_GProps()
        BRepGProp.SurfaceProperties_s(self.shape, properties, 1e-9)
        return properties.Mass()

    def length(self):
        return sum(GCPnts_AbscissaPoint.Length_s(curve, 1e-10) for curve in self._curves())

    def edge_points(self):
        spans = [(c, np.linspace(c.FirstParameter(), c.LastParameter(), 25)) for c in self._curves()]
        return np.array([curve.Value(t).Coord() for curve, parameters in spans for t in parameters])

    def curve_kinds(self):
        return Counter(curve.GetType().name.removeprefix("GeomAbs_") for curve in self._curves())

    def surface_kinds(self):
        as_face = getattr(TopoDS, "Face", None) or TopoDS.Face_s
        return {
            BRepAdaptor_Surface(as_face(face)).GetType().name.removeprefix("GeomAbs_") for face in self.parts("FACE")
        }

    def _curves(self):
        as_edge = getattr(TopoDS, "Edge", None) or TopoDS.Edge_s
        return [BRepAdaptor_Curve(as_edge(edge)) for edge in self.parts("EDGE")]
