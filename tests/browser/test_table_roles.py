from playwright.sync_api import expect

BLUEPRINT = b"Question,Marks,Week,add,carry\nQ1,1,1,1,0\ntrial,1,0,1,0\nQ2,2,soon,1,1\n"


def test_a_table_that_cannot_be_read_is_put_right_by_choosing_roles(tab):
    table = tab.visit().upload("blueprint.csv", BLUEPRINT).part("table_roles")
    expect(tab.part("reading").get_by_role("alert")).to_contain_text("“soon” is not understood")
    expect(table.get_by_label("Role of column B")).to_have_value("B=ignore")
    for place, role in {"column C": "Left out", "row 3": "Left out", "column B": "Marks"}.items():
        table.get_by_label(f"Role of {place}").select_option(label=role)
        tab.settle()
    expect(tab.part("preview")).to_contain_text("mark 2 of “Q2”")
    model = tab.press("Open this model").exported()
    assert ([item.id for item in model.items], len(model.item("Q2").steps)) == (["Q1", "Q2"], 2)
    assert [skill.id for skill in model.skills] == ["add", "carry"]
    expect(tab.go("Export").part("exports")).to_contain_text("each mark as a question of its own")


def test_a_table_can_be_turned(tab):
    table = tab.visit().upload("grid.csv", b",one,two\nadd,x,x\ncarry,,x\n").part("table_roles")
    table.get_by_label("What the rows are").select_option("skills")
    expect(table).to_contain_text("shown turned")
    assert [each.id for each in tab.press("Open this model").exported().questions] == ["one", "two"]
