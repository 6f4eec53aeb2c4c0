//! Documents that are mostly floats, text or bytes.

use fixtures::random::Random;
use graphjson::{GraphJson, Marshal, Unmarshal};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::contest::{Ratios, giving, ratio};
use crate::records::untyped;

fn compare<T: Marshal + Unmarshal + Serialize + DeserializeOwned + PartialEq>(
    count: usize,
    value: &T,
    with_sonic: bool,
) -> Ratios {
    let (text, options) = (serde_json::to_string(value).unwrap(), untyped());
    let write = || if with_sonic { sonic_rs::to_string(value).unwrap() } else { serde_json::to_string(value).unwrap() };
    let read =
        || -> T { if with_sonic { sonic_rs::from_str(&text).unwrap() } else { serde_json::from_str(&text).unwrap() } };
    [
        ratio(count, [giving(&text, || options.to_string(value).unwrap()), giving(&text, write)]),
        ratio(count, [giving(value, || graphjson::from_str::<T>(&text).unwrap()), giving(value, read)]),
    ]
}

/// Six floats to an object, each with all the digits that an `f64` has.
pub fn floats(count: usize, with_sonic: bool) -> Ratios {
    #[derive(PartialEq, GraphJson, Serialize, Deserialize)]
    struct Particle {
        position: [f64; 3],
        mass: f64,
        charge: f64,
        energy: f64,
    }
    let mut random = Random(1);
    let mut float = |scale: f64| (random.bits() as f64 / u64::MAX as f64 - 0.5) * scale;
    let particle = |_| Particle {
        position: [float(1e3), float(1e3), float(1e3)],
        mass: float(1.0),
        charge: float(1e-19),
        energy: float(1e6),
    };
    compare(count, &(0..count).map(particle).collect::<Vec<_>>(), with_sonic)
}

/// About 500 bytes to an object, of which one word in six needs an escape or is not ASCII.
pub fn text(count: usize, with_sonic: bool) -> Ratios {
    #[derive(PartialEq, GraphJson, Serialize, Deserialize)]
    struct Post {
        body: String,
    }
    const PLAIN: [&str; 8] = ["the ", "graph ", "of ", "pointers ", "remembered ", "every ", "shared ", "object, "];
    const SPECIAL: [&str; 6] = ["\"quoted\" ", "end.\n", "naïve ", "世界 ", "😀 ", "C:\\tmp\t"];
    let mut random = Random(1);
    let mut word = || if random.below(6) == 0 { SPECIAL[random.below(6)] } else { PLAIN[random.below(8)] };
    compare(
        count,
        &(0..count).map(|_| Post { body: (0..75).map(|_| word()).collect() }).collect::<Vec<_>>(),
        with_sonic,
    )
}

/// The peer gets the same vector engine that we use.
mod base64_field {
    use std::sync::LazyLock;

    use base64::Engine;
    use base64::engine::{Simd, general_purpose::PAD};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    static ENGINE: LazyLock<Simd> = LazyLock::new(|| Simd::standard(PAD));

    #[derive(Serialize, Deserialize)]
    struct Wrapper<'a> {
        #[serde(rename = "$binary")]
        text: &'a str,
    }

    pub fn serialize<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
        Wrapper { text: &ENGINE.encode(bytes) }.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
        ENGINE.decode(Wrapper::deserialize(deserializer)?.text).map_err(serde::de::Error::custom)
    }
}

/// 400 bytes to an object.
pub fn binary(count: usize, with_sonic: bool) -> Ratios {
    #[derive(PartialEq, GraphJson, Serialize, Deserialize)]
    struct Blob {
        #[serde(with = "base64_field")]
        data: Vec<u8>,
    }
    let mut random = Random(1);
    let blob = |_| Blob { data: (0..50).flat_map(|_| random.bits().to_le_bytes()).collect() };
    compare(count, &(0..count).map(blob).collect::<Vec<_>>(), with_sonic)
}
