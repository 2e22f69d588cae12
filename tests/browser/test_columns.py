from playwright.sync_api import expect

from tests.browser.steps import check, press

TABLE = "Kunde,Beginn,Schluss,Tage,Zeit,Sek,Stand\n{},2030-03-01,2030-03-31,M-F,6a-10a,:30,fest\n"
TABLE += "Hill Garage,2030-03-01,2030-03-31,Sat,8a-12n,:60,storniert\n"
COLUMNS = {"Kunde": "Advertiser", "Beginn": "First day", "Schluss": "Last day"}
COLUMNS |= {"Tage": "Days", "Zeit": "From", "Sek": "Slot length"}


def test_a_table_with_foreign_headings_is_loaded_by_mapping_its_columns(installation, browse):
    page = browse(width=390)
    installation.run("addchannel", "fm", "--time-zone", "UTC")

    def preview(name):
        page.goto("/channels/fm/files/")
        page.get_by_label("The file holds").select_option("Requests")
        file = {"name": "orders.csv", "mimeType": "text/csv", "buffer": TABLE.format(name).encode()}
        page.locator("[type=file]").set_input_files(file)
        press(page, "Preview")

    preview("Corner Bakery")
    expect(page.get_by_role("alert")).to_contain_text("Say below which column is which")
    for heading, column in COLUMNS.items():
        page.get_by_label(heading, exact=True).select_option(column)
    page.get_by_text("Keep only some rows by Stand").click()
    page.get_by_label("fest").check()
    check(page)
    press(page, "Preview with these columns")
    press(page, "Load the file")
    expect(page.get_by_text("Requests: 1 added")).to_be_visible()

    preview("Town Cinema")
    press(page, "Load the file")
    expect(page.get_by_text("Requests: 1 added")).to_be_visible()
    rows = installation.run("export", "--channel", "fm", "--format", "requests").splitlines()[1:]
    assert [row.split(",")[:6] for row in rows] == [
        [name, "2030-03-01", "2030-03-31", "Mon-Fri", "06:00", "10:00"]
        for name in ("Corner Bakery", "Town Cinema")
    ]
