"""A person who fills in the pages' own forms over HTTP, with no JavaScript."""

import mechanicalsoup

PASSWORD = "correct horse battery"


class Visitor(mechanicalsoup.StatefulBrowser):
    def __init__(self, url):
        super().__init__(soup_config={"features": "html.parser"}, raise_on_404=True)
        self.session.trust_env = False
        self.open(url)

    @property
    def words(self):
        return " ".join(self.page.main.get_text(" ").split())

    def click(self, text):
        self.follow_link(next(link for link in self.page.select("a") if text in link.get_text()))

    def press(self, text, **fields):
        button = next(button for button in self.page.select("button") if text in button.get_text())
        form = self.select_form(button.find_parent("form"))
        for name, value in fields.items():
            form[name] = value
        form.choose_submit(button)
        self.submit_selected().raise_for_status()
