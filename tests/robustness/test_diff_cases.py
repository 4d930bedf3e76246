"""diff on small models: noise, keys, moved shapes, and shapes that never end."""

import json
import re

import pytest
from support.program import run
from support.sketch import model

PROJECT = """
    #1=IFCPROJECT('project',$,$,$,$,$,$,$,#3);
    #2=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);
    #3=IFCUNITASSIGNMENT((#2));
"""


@pytest.fixture
def diff(tmp_path):
    def compare(old, new, *options, prefixes=(".MILLI.", ".MILLI.")):
        paths = tmp_path / "old.ifc", tmp_path / "new.ifc"
        for path, text, prefix in zip(paths, (old, new), prefixes, strict=True):
            path.write_bytes(model(PROJECT.format(prefix=prefix) + text))
        result = run("diff", "--format", "jsonl", *options, *paths, status=(0, 1))
        rows = [json.loads(line) for line in result.out.splitlines()]
        assert result.returncode == bool(rows)
        compare.err = result.err
        return [
            (row["path"], row["old"], row["new"]) if row["path"] else (row["change"], row["name"])
            for row in rows
        ]

    return compare


def with_values(*values):
    numbers = range(20, 20 + len(values))
    records = (f"#{n}=IFCPROPERTYSINGLEVALUE('P',$,{v},$);" for n, v in enumerate(values, 20))
    return f"""
        #10=IFCPIPESEGMENT('pipe',...);
        {"".join(records)}
        #11=IFCPROPERTYSET(@,$,'S',$,({",".join(f"#{n}" for n in numbers)}));
        #12=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#10),#11);
    """


@pytest.mark.parametrize(
    ("kind", "old", "new", "differs"),
    [
        ("LENGTHMEASURE", "2999.9999999999995", "3000.", False),
        ("LENGTHMEASURE", "1.E-13", "-0.", False),
        ("LENGTHMEASURE", "1234.5674", "1234.567", False),
        ("LENGTHMEASURE", "3000.", "3000.01", True),
        ("LENGTHMEASURE", "0.0015", "0.002", True),
        ("REAL", "0.12345649999999999", "0.12345650000000001", False),
        ("REAL", "1.", "1.00001", True),
        ("MONETARYMEASURE", "1234567.89", "1234567.99", True),
        ("INTEGER", "1234567890123", "1234567890124", True),
        ("INTEGER", "12345678901234567", "12345678901234568", True),
        ("LABEL", "'a'", "'\\X\\61'", False),
        ("LABEL", "'a'", "'a '", True),
        ("TEXT", "'a\nb'", "'a\\X\\0Ab'", False),
    ],
)
def test_noise_is_no_change_but_a_small_edit_is(kind, old, new, differs, diff):
    assert bool(diff(with_values(f"IFC{kind}({old})"), with_values(f"IFC{kind}({new})"))) == differs


def solid(x="0.", depth="100.", origin="0."):
    return f"""
        #10=IFCPIPESEGMENT('pipe',$,$,$,$,#20,#30,$,$);
        #20=IFCLOCALPLACEMENT($,#21);
        #21=IFCAXIS2PLACEMENT3D(#22,$,$);
        #22=IFCCARTESIANPOINT(({origin},0.,0.));
        #30=IFCPRODUCTDEFINITIONSHAPE($,$,(#31));
        #31=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#32));
        #32=IFCEXTRUDEDAREASOLID(#33,#34,#36,{depth});
        #33=IFCCIRCLEPROFILEDEF(.AREA.,$,$,5.);
        #34=IFCAXIS2PLACEMENT3D(#35,$,$);
        #35=IFCCARTESIANPOINT(({x},0.,0.));
        #36=IFCDIRECTION((0.,0.,1.));
    """


def scattered(shift, order=1):
    """Points 0.00007 mm apart: whatever the rounding step, a shift takes some across it."""
    numbers = range(100, 400)
    points = "".join(f"#{n}=IFCCARTESIANPOINT(({n + n * 7e-5 + shift!r},0.,0.));" for n in numbers)
    members = ",".join(f"#{n}" for n in numbers[::order])
    return f"""
        #10=IFCPIPESEGMENT('pipe',$,$,$,$,$,#30,$,$);
        #30=IFCPRODUCTDEFINITIONSHAPE($,$,(#31));
        #31=IFCSHAPEREPRESENTATION($,'Body','PointCloud',({members}));
        {points}
    """


def test_noise_across_rounding_steps_in_a_reordered_set(diff):
    assert diff(scattered(0), scattered(5e-4, -1)) == []
    assert diff(scattered(0), scattered(0).replace("(399.", "(398.")) != []


def test_a_move_within_the_shape_is_a_move(diff):
    assert diff(solid(), solid(origin="7.")) == [("position", [0, 0, 0], [7, 0, 0])]
    assert diff(solid(), solid(x="7.")) == [("position", [0, 0, 50], [7, 0, 50])]
    assert diff(solid(origin="7."), solid(x="7.")) == []
    assert diff(solid(), solid(depth="120.")) == [
        ("geometry", "10 x 10 x 100 mm", "10 x 10 x 120 mm")
    ]
    assert diff(solid(), solid(x="7.", depth="120."), "--ignore", "geometry") == []


def test_numbers_in_different_units_name_them(diff):
    old, same, new = (with_values(f"IFCLENGTHMEASURE({n})") for n in ("20.", "0.02", "0.025"))
    assert diff(old, same, prefixes=(".MILLI.", "$")) == []
    assert diff(old, new, prefixes=(".MILLI.", "$")) == [("S.P", "20 mm", "0.025 m")]


def test_both_values_of_a_repeated_property_count_in_any_order(diff):
    a, b, c = (f"IFCLABEL('{text}')" for text in "abc")
    assert diff(with_values(a, b), with_values(b, a)) == []
    assert diff(with_values(a, b), with_values(a, c)) == [("S.P", "b", "c")]


@pytest.mark.parametrize("ignored", ["S", "S.P", "Tag, properties", "/[RS]/.P", "Name,/.*/./P/"])
def test_ignore(ignored, diff):
    old, new = with_values("IFCREAL(1.)"), with_values("IFCREAL(2.)")
    assert diff(old, new, "--ignore", ignored) == []
    assert diff(old, new, "--ignore", "S.Q,T,/prop.*/") == [("S.P", 1, 2)]


def pipes(*rows):
    return "\n".join(
        f"#{n}=IFCPIPESEGMENT('{guid}',$,'{name}',$,$,$,$,'{tag}',$);"
        for n, (guid, name, tag) in enumerate(rows, 10)
    )


def test_a_repeated_key_is_reported_and_never_paired_at_random(diff):
    assert diff(pipes("gA1", "gB1"), pipes("gB1", "gA1")) == []
    assert "1 value of GlobalId is repeated (g in " in diff.err
    assert diff(pipes("gA1", "gB1"), pipes("gC1", "gA1")) == [("added", "C"), ("removed", "B")]
    assert diff(pipes("gA1"), pipes("gB1", "gC1")) == [
        ("added", "B"),
        ("added", "C"),
        ("removed", "A"),
    ]


def test_match_pairs_by_another_key_and_keyless_objects_by_name(diff):
    def export(rows, storey):
        return f"""{pipes(*rows)}
            #20=IFCBUILDINGSTOREY('{storey}',$,'Ground',...);
            #21=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#10,#11),#20);"""

    old, new = export(["aA1", "bB2"], "s"), export(["cB2", "dC1"], "t")
    assert len(diff(old, new)) == 6
    assert "only 0 of 2 elements match by GlobalId" in diff.err and "--match Tag" in diff.err
    assert diff(old, new, "--match", "Tag") == [("Name", "A", "C")]
    assert "warning" not in diff.err


def test_types_with_new_global_ids_get_a_warning(diff):
    def export(one, other):
        return f"""{pipes("aA1", "bB2")}
            #20=IFCPIPESEGMENTTYPE('{one}',$,'Steel',...);
            #21=IFCPIPESEGMENTTYPE('{other}',$,'Copper',...);"""

    assert len(diff(export("s", "c"), export("t", "d"))) == 4
    assert "only 0 of 2 types match by GlobalId" in diff.err
    assert diff(export("s", "c"), export("t", "d"), "-s", "IfcElement") == []
    assert "warning" not in diff.err


def test_an_element_that_leaves_the_selection_has_changed(diff):
    assert diff(pipes("aA1", "bB2"), pipes("aC1", "bD2"), "-s", "Name=A") == [("Name", "A", "C")]


def chain(length, last, both=False):
    """Boolean results, each on the next. With `both`, there are 2 ** length routes to the end."""
    links = "".join(
        f"#{n}=IFCBOOLEANRESULT(.UNION.,#{n + 1},#{n + 1 if both else 32});\n"
        for n in range(100, 100 + length)
    )
    return solid().replace("(#32)", "(#100)") + links + f"#{100 + length}={last};"


@pytest.mark.parametrize(("length", "both"), [(20_000, False), (300, True)])
def test_a_change_at_the_end_of_a_deep_shape_is_found(length, both, diff):
    old, noisy, new = (
        chain(length, f"IFCSPHERE(#34,{radius})", both) for radius in ("5.", "5.004", "6.")
    )
    assert diff(old, old) == diff(old, noisy) == []
    assert [change[0] for change in diff(old, new)] == ["geometry"]


def test_a_circular_shape_ends(diff):
    old, new = (chain(90, f"IFCBOOLEANRESULT(.{how}.,#100,#32)") for how in ("UNION", "DIFFERENCE"))
    assert diff(old, old) == []
    assert [change[0] for change in diff(old, new)] == ["geometry"]


def test_an_upper_bound_is_not_a_lower_one(diff):
    single = "IFCPROPERTYSINGLEVALUE('P',$,X,$)"
    old, new = (
        with_values("X").replace(single, f"IFCPROPERTYBOUNDEDVALUE('P',$,{bounds},$,$)")
        for bounds in ("IFCREAL(5.),$", "$,IFCREAL(5.)")
    )
    assert [change[0] for change in diff(old, new)] == ["S.P"]


def test_a_space_that_goes_to_another_zone(diff):
    old, new = (
        f"""
        #10=IFCSPACE('room',...);
        #11=IFCZONE('north',$,'North',...);
        #12=IFCZONE('south',$,'South',...);
        #13=IFCRELASSIGNSTOGROUP(@,$,$,$,(#10),$,{zone});
        """
        for zone in ("#11", "#12")
    )
    assert diff(old, new) == [("group", "North", "South")]
    assert diff(old, new, "--ignore", "group") == []


def test_a_thicker_layer_is_shown(diff):
    old, new = (
        f"""
        #10=IFCCOVERING('lagging',...);
        #11=IFCMATERIAL('Wool',$,$);
        #12=IFCMATERIALLAYER(#11,{thickness},...);
        #13=IFCMATERIALLAYERSET((#12),$,$);
        #14=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#10),#13);
        """
        for thickness in ("30.", "40.")
    )
    assert diff(old, new) == [("material", "Wool 30 mm", "Wool 40 mm")]


def test_two_types_of_one_name_are_told_apart(diff):
    old, new = (
        f"""
        #10=IFCPIPESEGMENT('pipe',...);
        #11=IFCPIPESEGMENTTYPE('one',$,'Steel',...);
        #12=IFCPIPESEGMENTTYPE('two',$,'Steel',...);
        #13=IFCRELDEFINESBYTYPE(@,$,$,$,(#10),{used});
        """
        for used in ("#11", "#12")
    )
    assert diff(old, new) == [("type", "Steel (one)", "Steel (two)")]


def test_a_move_does_not_hide_a_change_within_the_box(diff):
    def kinked(x, origin):
        points = ("0.,0.,0.", f"{x},5.,5.", "100.,10.,10.")
        records = "".join(f"#{n}=IFCCARTESIANPOINT(({p}));" for n, p in enumerate(points, 41))
        body = solid(origin=origin).replace("(#32)", "(#40)")
        return f"{body}#40=IFCPOLYLINE((#41,#42,#43));{records}"

    changes = diff(kinked("30.", "0."), kinked("60.", "7."))
    assert [change[0] for change in changes] == ["position", "geometry"]


@pytest.mark.parametrize(
    ("old", "new", "differs"),
    [
        ("((0.,0.,1.))", "((0.,0.,250.))", False),
        ("((0.,0.,1.))", "((0.,0.,-1.))", True),
        ("(#35,$,$)", "(#35,#36,$)", False),
        ("(#35,$,$)", "(#35,#37,$)", True),
        ("(#35,$,$)", "(#35,$,#37)", True),
    ],
)
def test_directions_count_by_where_they_point(old, new, differs, diff):
    plain = solid() + "#37=IFCDIRECTION((0.,1.,0.));"
    assert bool(diff(plain, plain.replace(old, new))) == differs
    assert bool(diff(plain.replace(old, new), plain)) == differs


def test_objects_with_no_global_id_are_unchanged_if_they_are_equal(diff):
    old = "#10=IFCWALL($,$,'North',$,$,$,$,$,$);\n#11=IFCWALL($,$,'South',$,$,$,$,$,$);"
    assert diff(old, old) == []
    assert diff(old, old.replace("South", "East")) == [("added", "East"), ("removed", "South")]


def test_a_cycle_through_a_set_equals_itself(diff):
    circular = solid().replace("(#32)", "(#40,#41)") + (
        "#40=IFCMAPPEDITEM(#42,$);#41=IFCMAPPEDITEM(#42,$);#42=IFCREPRESENTATIONMAP(#34,#31);"
    )
    assert diff(circular, circular) == []


# A part whose text is the same but for its ids is not looked into. These must not pass for that.


def renumbered(text):
    tokens = r"/\*.*?\*/|'[^']*'|#(\d\d+)"
    return re.sub(tokens, lambda found: f"#7{found[1]}" if found[1] else found[0], text)


def test_the_same_text_in_another_unit_is_a_change(diff):
    metres = (".MILLI.", "$")
    assert [change[0] for change in diff(solid(), solid(), prefixes=metres)] == ["geometry"]
    gap = with_values("IFCLENGTHMEASURE(20.)")
    assert diff(gap, gap, prefixes=metres) == [("S.P", "20 mm", "20 m")]


@pytest.mark.parametrize("number", [str, renumbered])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("IFCLABEL('#20')", "IFCLABEL('#720')"),
        ("IFCLABEL('a;b')", "IFCLABEL('a;c')"),
        ("IFCLABEL('it''s;a')", "IFCLABEL('it''s;b')"),
        ("IFCLABEL('a')", "IFCLABEL('a''')"),
        ("/*;*/IFCREAL(1.)", "/*;*/IFCREAL(2.)"),
        ("/*'*/IFCLABEL(';a')", "/*'*/IFCLABEL(';b')"),
    ],
)
def test_strings_and_comments_hide_no_change(old, new, number, diff):
    assert diff(with_values(old), number(with_values(old))) == []
    assert [change[0] for change in diff(with_values(old), number(with_values(new)))] == ["S.P"]


@pytest.mark.parametrize("number", [str, renumbered])
@pytest.mark.parametrize(
    ("old", "new", "path"),
    [
        (",5.)", ",5.5)", "geometry"),
        ("CIRCLEPROFILEDEF(.AREA.,$,$,5.", "CIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,5.,1.", "geometry"),
        ("IFCSHAPEREPRESENTATION", "IFCTOPOLOGYREPRESENTATION", "geometry"),
        ("(#33,#34", "(#99,#34", "geometry"),
        ("(#32)", "(#32,#32)", "geometry"),
        ("(#22,$,$)", "(#35,$,$)", "position"),
    ],
)
def test_a_change_far_down_a_copy_is_found(old, new, path, number, diff):
    plain = solid(x="3.")
    assert diff(plain, number(plain)) == []
    assert [change[0] for change in diff(plain, number(plain.replace(old, new)))] == [path]


def test_a_shape_that_comes_to_be_shared_is_compared_with_each_old_one(diff):
    def other(shape):
        return f"#11=IFCPIPESEGMENT('other',$,$,$,$,#20,#{shape},$,$);"

    longer = renumbered(solid(depth="120.")).split("\n", 2)[2]
    old, new = solid() + other(730) + longer, solid() + other(30)
    assert diff(old, new) == [("geometry", "10 x 10 x 120 mm", "10 x 10 x 100 mm")]


def test_an_element_moves_with_its_grid(diff):
    old, new = (
        f"""
        #10=IFCPUMP('pump',$,$,$,$,#11,$,$,$);
        #11=IFCGRIDPLACEMENT(#12,$);
        #12=IFCVIRTUALGRIDINTERSECTION((#13,#14),(0.,0.));
        #13=IFCGRIDAXIS('A',#15,.T.);
        #14=IFCGRIDAXIS('1',#16,.T.);
        #15=IFCPOLYLINE((#17,#18));
        #16=IFCPOLYLINE((#17,#19));
        #17=IFCCARTESIANPOINT((0.,0.));
        #18=IFCCARTESIANPOINT((9.,0.));
        #19=IFCCARTESIANPOINT((0.,9.));
        #20=IFCGRID('grid',$,$,$,$,#21,$,(#13),(#14),$,$);
        #21=IFCLOCALPLACEMENT($,#22);
        #22=IFCAXIS2PLACEMENT3D(#23,$,$);
        #23=IFCCARTESIANPOINT(({x},0.,0.));
        """
        for x in ("0.", "7.")
    )
    assert diff(old, new, "-s", "IfcPump") == [("position", [0, 0, 0], [7, 0, 0])]


def typed(own, inherited):
    """A pipe and its type, each with any of two sets that give S.P different values."""
    return f"""
        #10=IFCPIPESEGMENT('pipe',...);
        #11=IFCPIPESEGMENTTYPE('type',$,$,$,$,{inherited},...);
        #12=IFCRELDEFINESBYTYPE(@,$,$,$,(#10),#11);
        #13=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#10),{own});
        #20=IFCPROPERTYSET(@,$,'S',$,(#22));
        #21=IFCPROPERTYSET(@,$,'S',$,(#23));
        #22=IFCPROPERTYSINGLEVALUE('P',$,IFCREAL(1.),$);
        #23=IFCPROPERTYSINGLEVALUE('P',$,IFCREAL(2.),$);
    """


def test_a_set_that_is_a_copy_still_overrides_and_is_overridden(diff):
    pipe = "-s", "IfcPipeSegment"
    assert diff(typed("#20", "(#21)"), typed("#21", "(#20)"), *pipe) == [("S.P", 1, 2)]
    assert diff(typed("#20", "(#21)"), typed("$", "(#21)"), *pipe) == [("S.P", 1, 2)]
    assert diff(typed("#20", "(#21)"), typed("#20", "$"), *pipe) == []
