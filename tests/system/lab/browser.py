"""Headless Chromium, in the test's network namespace."""

from selenium import webdriver
from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from .base import wait_for

FLAGS = [
    "--disable-gpu", "--disable-dev-shm-usage",
    "--no-sandbox",  # which Chromium demands of root
    # These halve the cost of a start, and spare it the drawing of animations.
    "--single-process", "--no-zygote", "--force-prefers-reduced-motion",
    "--disable-features=BackForwardCache",
    "--no-first-run", "--no-proxy-server", "--disable-background-networking",
    "--disable-component-update", "--disable-extensions", "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    def __init__(self, lab, base):
        self.base = base
        self.downloads = lab.path("downloads")
        options = webdriver.ChromeOptions()
        options.binary_location = "/usr/lib/chromium/chromium-headless-shell"
        for flag in FLAGS:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        options.ignore_local_proxy_environment_variables()
        self.driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
        lab.cleanup.callback(self.driver.quit)
        self.devtools("Browser.setDownloadBehavior", behavior="allow",
                      downloadPath=str(self.downloads))
        self.resize(1280, 800)

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def resize(self, width, height):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                      deviceScaleFactor=1, mobile=False)

    def prefer(self, theme):
        self.devtools("Emulation.setEmulatedMedia",
                      features=[{"name": "prefers-color-scheme", "value": theme}])

    def open(self, route=""):
        """Loads the page afresh, as a bookmark does."""
        self.driver.get("about:blank")
        self.driver.get(f"{self.base}#/{route}")

    def go(self, route):
        """Changes the view as a link does, which costs far less than loading the page."""
        self.driver.execute_async_script(
            "addEventListener('hashchange', () => arguments[1](), {once: true});"
            "location.hash = arguments[0]", f"#/{route}")

    def fits(self):
        """Whether nothing has to be scrolled sideways."""
        return self.evaluate("[document.documentElement, ...document.querySelectorAll('.table')]"
                             ".every(box => box.scrollWidth <= box.clientWidth)")

    def route(self):
        return self.driver.current_url.partition("#/")[2]

    def evaluate(self, expression, *arguments):
        return self.driver.execute_script(f"return {expression}", *arguments)

    def texts(self, selector):
        """Of the visible elements that match, with white space folded."""
        texts = self.evaluate("[...document.querySelectorAll(arguments[0])]"
                              ".filter(element => element.checkVisibility())"
                              ".map(element => element.innerText ?? element.textContent)", selector)
        return [" ".join(text.split()) for text in texts]

    def wait_for_text(self, selector, *parts):
        """Waits for an element that has all the parts, and returns its text."""
        try:
            return wait_for(lambda: next((text for text in self.texts(selector)
                                          if all(part in text for part in parts)), None))
        except AssertionError:
            raise AssertionError(f"{parts} not in {self.texts(selector)}") from None

    def click(self, label):
        """Clicks the link or button with this text, once there is one."""
        def clicked():
            try:
                self.driver.find_element(
                    By.XPATH, f"(//a[@href]|//button)[normalize-space()='{label}']").click()
            except (NoSuchElementException, StaleElementReferenceException):
                return False
            return True
        wait_for(clicked)

    def type(self, selector, *keys):
        field = self.driver.find_element(By.CSS_SELECTOR, selector)
        field.clear()
        field.send_keys(*keys)

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def focused(self):
        return self.evaluate("document.activeElement.textContent")

    def complaints(self):
        """What the console has had since the last call: script errors, CSP and failed requests."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("SEVERE", "WARNING")]
