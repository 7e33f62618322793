//! PNG files as planes of numbers.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use crate::Result;

/// Padded and in floats, a picture takes up to 80 bytes a pixel.
const MAX_PIXELS: usize = 64 << 20;

/// One colour of a picture, row after row.
pub struct Plane {
    pub shape: [usize; 2],
    pub values: Vec<f32>,
}

pub struct Picture {
    /// The height and the width.
    pub shape: [usize; 2],
    colour: png::ColorType,
    samples: Vec<u8>,
}

impl Picture {
    pub fn read(path: &Path) -> Result<Self> {
        let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let shape @ [height, width] =
            [reader.info().height, reader.info().width].map(|side| side as usize);
        let size =
            reader.output_buffer_size().filter(|_| height.saturating_mul(width) <= MAX_PIXELS);
        let mut samples =
            vec![
                0;
                size.ok_or(format!("{width}×{height} is over the limit of {MAX_PIXELS} pixels"))?
            ];
        let colour = reader.next_frame(&mut samples)?.color_type;
        Ok(Self { shape, colour, samples })
    }

    /// Each colour, but not the opacity, padded to `shape` by repeating the last row and column.
    pub fn planes(&self, shape: [usize; 2]) -> Vec<Plane> {
        let ([height, width], channels) = (self.shape, self.colour.samples());
        let pixel =
            |at: usize| (at / shape[1]).min(height - 1) * width + (at % shape[1]).min(width - 1);
        let plane = |channel| {
            let values = (0..shape[0] * shape[1])
                .map(|at| f32::from(self.samples[pixel(at) * channels + channel]));
            Plane { shape, values: values.collect() }
        };
        (0..if channels < 3 { 1 } else { 3 }).map(plane).collect()
    }

    /// The peak signal-to-noise ratio of `planes`, before rounding or clipping.
    pub fn psnr(&self, planes: &[Plane]) -> f64 {
        let squared =
            |(at, value): (usize, f32)| (f64::from(value) - f64::from(self.samples[at])).powi(2);
        let count = planes.len() * self.shape[0] * self.shape[1];
        10.0 * (255.0 * 255.0 * count as f64 / self.places(planes).map(squared).sum::<f64>())
            .log10()
    }

    /// Writes this picture with its colours replaced by `planes`.
    pub fn write(&self, planes: &[Plane], path: &Path) -> Result<()> {
        let mut samples = self.samples.clone();
        self.places(planes).for_each(|(at, value)| samples[at] = value.round() as u8);
        let mut encoder =
            png::Encoder::new(File::create(path)?, self.shape[1] as u32, self.shape[0] as u32);
        encoder.set_color(self.colour);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&samples)?;
        Ok(writer.finish()?)
    }

    /// Each value of `planes` that is no padding, with its place among the samples.
    fn places(&self, planes: &[Plane]) -> impl Iterator<Item = (usize, f32)> {
        let ([height, width], channels) = (self.shape, self.colour.samples());
        planes.iter().enumerate().flat_map(move |(channel, plane)| {
            let value =
                move |pixel: usize| plane.values[pixel / width * plane.shape[1] + pixel % width];
            (0..height * width).map(move |pixel| (pixel * channels + channel, value(pixel)))
        })
    }
}
