//! The dBase table of a Shapefile. Cells are taken as the text they are stored as, so that ids keep
//! their zeros.

use encoding_rs::{Encoding, UTF_8};

use crate::text::trim;

pub(super) struct Dbase<'a> {
    /// Each field's name, type and width.
    fields: Vec<(String, u8, usize)>,
    records: std::slice::ChunksExact<'a, u8>,
    pub encoding: &'static Encoding,
}

impl<'a> Dbase<'a> {
    /// `code_page` is the content of the .cpg file.
    pub(super) fn new(bytes: &'a [u8], code_page: Option<&[u8]>) -> Option<Self> {
        let length = |at: usize| {
            Some(usize::from(u16::from_le_bytes(
                *bytes.get(at..)?.first_chunk()?,
            )))
        };
        let (header, records) = bytes.split_at_checked(length(8)?)?;
        let guessed = || {
            let text: Vec<u8> = records
                .iter()
                .take(1 << 20)
                .map(|&byte| byte.max(b' '))
                .collect();
            crate::text::detect(&text).unwrap_or(UTF_8)
        };
        let encoding = code_page.and_then(declared).unwrap_or_else(guessed);
        let descriptors = header
            .get(32..)?
            .chunks_exact(32)
            .take_while(|descriptor| descriptor[0] != b'\r');
        let name = |descriptor: &[u8]| {
            encoding
                .decode_without_bom_handling(
                    descriptor[..11]
                        .split(|&byte| byte == 0)
                        .next()
                        .unwrap_or_default(),
                )
                .0
                .into_owned()
        };
        let fields: Vec<_> = descriptors
            .map(|descriptor| {
                (
                    name(descriptor),
                    descriptor[11],
                    usize::from(descriptor[16]),
                )
            })
            .collect();
        let record =
            length(10).filter(|&record| record > fields.iter().map(|field| field.2).sum())?;
        Some(Self {
            fields,
            records: records.chunks_exact(record),
            encoding,
        })
    }

    /// The next record's properties, and whether it is marked as deleted.
    pub(super) fn next(&mut self) -> Option<(Vec<(String, String)>, bool)> {
        let (&mark, mut rest) = self.records.next()?.split_first()?;
        let properties = self.fields.iter().map(|(name, kind, width)| {
            let text = self
                .encoding
                .decode_without_bom_handling(rest.split_off(..*width).unwrap_or_default())
                .0;
            let text = String::from_utf8_lossy(trim(text.as_bytes()));
            let text = match kind {
                b'N' | b'F' if text.starts_with('*') => "",
                b'N' | b'F' if text.contains('.') && !text.contains(['e', 'E']) => {
                    text.trim_end_matches('0').trim_end_matches('.')
                }
                _ => &text,
            };
            (name.clone(), text.to_owned())
        });
        Some((properties.collect(), mark == b'*'))
    }
}

fn declared(code_page: &[u8]) -> Option<&'static Encoding> {
    let label = String::from_utf8_lossy(trim(code_page)).replace("ANSI ", "");
    let spellings = [
        label.clone(),
        format!("cp{label}"),
        format!("iso{label}"),
        label.replace("65001", "utf-8"),
    ];
    spellings
        .iter()
        .find_map(|label| Encoding::for_label(label.as_bytes()))
}
