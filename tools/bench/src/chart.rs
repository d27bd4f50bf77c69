//! The two charts of the docs, as SVG.

const WIDTH: f64 = 760.0;
const COLOURS: [&str; 4] = ["#d1495b", "#edae49", "#00798c", "#30343f"];

fn document(title: &str, height: f64, body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n<text x='16' y='24' font-weight='bold'>{title}</text>\n{body}</svg>\n"
    )
}

fn text(x: f64, y: f64, anchor: &str, text: impl std::fmt::Display) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{text}</text>\n")
}

fn line(points: impl IntoIterator<Item = (f64, f64)>, colour: &str, width: f64) -> String {
    let points: String = points.into_iter().map(|(x, y)| format!("{x:.0},{y:.0} ")).collect();
    format!("<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='{width}'/>\n")
}

/// A bar for each ratio, with a line at 1.
pub fn ratios(title: &str, bars: &[(&str, f64)]) -> String {
    let (left, top, step) = (110.0, 44.0, 22.0);
    let scale = (WIDTH - left - 60.0) / bars.iter().map(|bar| bar.1).fold(1.0, f64::max);
    let bottom = top + step * bars.len() as f64;
    let mut body = line([(left + scale, top - 6.0), (left + scale, bottom)], "#999", 1.0)
        + &text(left + scale, bottom + 16.0, "middle", "OCaml");
    for (row, &(name, ratio)) in bars.iter().enumerate() {
        let (y, end) = (top + step * (row as f64 + 0.5), left + scale * ratio);
        body += &line([(left, y), (end, y)], COLOURS[if ratio > 1.0 { 0 } else { 2 }], 15.0);
        body += &(text(left - 8.0, y + 4.0, "end", name)
            + &text(end + 6.0, y + 4.0, "start", format!("{ratio:.2}")));
    }
    document(title, bottom + 28.0, &body)
}

/// Panels in rows of two, each with a line for each series against n from 1, on one logarithmic scale.
pub fn growth(title: &str, series: [&str; 4], panels: &[(&str, Vec<[f64; 4]>)]) -> String {
    let (width, height, row) = (WIDTH / 2.0, 220.0, 280.0);
    let top = |panel: usize| 70.0 + row * (panel / 2) as f64;
    let exponents = || panels.iter().flat_map(|(_, points)| points.as_flattened()).map(|value| value.log10());
    let (low, high) = (exponents().fold(f64::MAX, f64::min).floor(), exponents().fold(0.0, f64::max).ceil());
    let mut body = String::new();
    for (panel, (name, points)) in panels.iter().enumerate() {
        let (top, bottom) = (top(panel), top(panel) + height);
        let y = |exponent: f64| bottom - (exponent - low) / (high - low) * height;
        let x = |index: usize| {
            width * (panel % 2) as f64 + 80.0 + (width - 100.0) * index as f64 / (points.len() - 1) as f64
        };
        body += &text(x(0), top - 14.0, "start", name);
        for exponent in low as u32..=high as u32 {
            let level = y(exponent.into());
            body += &(line([(x(0), level), (x(points.len() - 1), level)], "#ddd", 1.0)
                + &text(x(0) - 8.0, level + 4.0, "end", 10u64.pow(exponent)));
        }
        body.extend((0..points.len()).map(|index| text(x(index), bottom + 18.0, "middle", index + 1)));
        for (mode, colour) in COLOURS.into_iter().enumerate() {
            // Each line is thinner than the last, so that those which coincide all show.
            body += &line(
                points.iter().enumerate().map(|(index, point)| (x(index), y(point[mode].log10()))),
                colour,
                6.0 - 1.5 * mode as f64,
            );
        }
    }
    let bottom = top(panels.len() - 1) + height;
    for (index, (name, colour)) in series.into_iter().zip(COLOURS).enumerate() {
        let x = 140.0 + 140.0 * index as f64;
        body += &(line([(x, bottom + 42.0), (x + 24.0, bottom + 42.0)], colour, 4.0)
            + &text(x + 30.0, bottom + 46.0, "start", name));
    }
    document(title, bottom + 62.0, &body)
}
