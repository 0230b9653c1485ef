"""Reading report.html as its user sees it."""

from regions.report.phrases import people

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
LAPTOP = {"viewport": {"width": 1366, "height": 768}}


def column(page, table, number):
    page.wait_for_selector("body:not(.busy)")
    return page.locator(f"#{table} tbody tr:visible > :nth-child({number})").all_text_contents()


def figures(problem, found):
    """The table of figures for an evaluation."""
    border = [] if found.border_km is None else [f"{found.border_km:,.0f}\N{NO-BREAK SPACE}km"]
    return [
        people(found.infections),
        f"{found.movements / problem.open.movements:.1%}",
        f"{found.regions:,}",
        *border,
        f"{found.least_region_travel:.1%}",
        f"{found.people_cut_off:,.0f}",
        *([] if found.least_roundness is None else [f"{found.least_roundness:.2f}"]),
        f"{found.reproduction_number:.2f}",
    ]


def spot(page, area):
    """Where an area's point is on the screen."""
    page.locator("#map").scroll_into_view_if_needed()
    script = """async (area) => {
        const { map } = (await loaded).atlas, box = map.canvas.getBoundingClientRect();
        map.measure() && map.draw();
        const [x, y] = map.geometry.place(area, map.sight);
        return [box.left + x / map.ratio, box.top + y / map.ratio];
    }"""
    return page.evaluate(script, area)


def marker(page, position):
    """Where a division is in the plot."""
    page.locator("#plot").scroll_into_view_if_needed()
    script = """async (position) => {
        const { plot, divisions } = await loaded, box = plot.svg.getBoundingClientRect();
        const [x, y] = plot.place(divisions.all[position]);
        return [box.left + x, box.top + y];
    }"""
    return page.evaluate(script, position)


def fills(page, canvas="map"):
    """The commonest colour of each area's pixels on a map."""
    script = """async (id) => {
        const { atlas, changes } = await loaded;
        const map = [atlas, ...changes.maps].find(({ map }) => map.canvas.id === id).map;
        const { width, height } = map.canvas, copy = new OffscreenCanvas(width, height).getContext("2d");
        copy.drawImage(map.canvas, 0, 0);
        const pixels = new Uint32Array(copy.getImageData(0, 0, width, height).data.buffer);
        return map.geometry.boxes.map((box, area) => {
            const [left, top, across, down] = map.pixels(box), counts = new Map();
            for (let y = Math.ceil(top); y < top + down; y += 2) {
                for (const pixel of pixels.subarray(y * width + left, y * width + left + across)) {
                    counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
                }
            }
            return [...counts].sort((a, b) => b[1] - a[1])[0][0];
        });
    }"""
    return [f"#{pixel.to_bytes(4, 'little')[:3].hex()}" for pixel in page.evaluate(script, canvas)]


def assert_no_markup_came_alive(page):
    """The only pictures are the header's maps, and the only bold words its headings."""
    assert page.locator("img").count() == page.locator("header figure > img[src^='data:image/']").count()
    headings = {"Who pays most:", "How sure:", "The best simple rule:", "The alternative:", "Tiers instead:"}
    assert set(page.locator("b").all_text_contents()) <= headings


def downloaded(page, kind, folder):
    with page.expect_download() as download:
        page.click(f"#{kind}")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path
