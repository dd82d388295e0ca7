"""What a cutter would make of a DXF file, judged by ezdxf and shapely."""

import ezdxf
import shapely
from ezdxf import path as dxf_paths


def cut_lines(path):
    """The file's entities, joined end to end."""
    entities = ezdxf.readfile(path).modelspace()
    runs = [[(v.x, v.y) for v in dxf_paths.make_path(entity).flattening(0.02)] for entity in entities]
    lines = shapely.set_precision(shapely.MultiLineString(runs), 0.01)
    return list(shapely.get_parts(shapely.line_merge(lines)))


def panel_and_web(path):
    """The piece that is left, with its holes, and the least distance between two cuts."""
    edge, *holes = loops = sorted(cut_lines(path), key=lambda loop: -loop.envelope.area)
    assert all(loop.is_ring for loop in loops)
    distances = shapely.STRtree(loops).query_nearest(loops, exclusive=True, return_distance=True)[1]
    return shapely.Polygon(edge, holes), distances.min()


def assert_is_the_screen(path):
    """The tutorial's screen: 500 × 900 mm, and half of a kerf of 0.15 mm all round."""
    edge, *holes = sorted((shapely.Polygon(line) for line in cut_lines(path)), key=lambda shape: -shape.area)
    panel = shapely.Polygon(edge.exterior, [hole.exterior for hole in holes])
    left, bottom, right, top = panel.bounds
    assert panel.is_valid and len(holes) > 100
    assert abs(right - left - 500.15) < 0.03 and abs(top - bottom - 900.15) < 0.03
