//! Bytes as base64 text.

use std::sync::OnceLock;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurposeConfig};

use crate::error::{Error, ErrorKind, Result};

/// Writes standard base64 with padding, and reads it with or without.
fn engine() -> &'static impl Engine {
    const CONFIG: GeneralPurposeConfig =
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    cfg_select! {
        any(target_arch = "x86_64", target_arch = "aarch64") => {
            static ENGINE: OnceLock<base64::engine::Simd> = OnceLock::new();
            ENGINE.get_or_init(|| base64::engine::Simd::standard(CONFIG))
        }
        _ => {
            static ENGINE: OnceLock<base64::engine::GeneralPurpose> = OnceLock::new();
            ENGINE.get_or_init(|| base64::engine::GeneralPurpose::new(&base64::alphabet::STANDARD, CONFIG))
        }
    }
}

pub(crate) fn append_base64(bytes: &[u8], text: &mut String) {
    engine().encode_string(bytes, text);
}

pub(crate) fn bytes_from_base64(text: &[u8]) -> Result<Vec<u8>> {
    engine().decode(text).map_err(|cause| {
        let message = format_args!("invalid base64 ({cause}); use the standard alphabet, with + and /, on one line");
        Error::new(ErrorKind::InvalidValue, message)
    })
}
