//! Protobuf, with a count of a message's entries before it is decoded. An empty entry takes two
//! bytes on the wire and some sixty in memory, so the size alone is no limit.

use std::marker::PhantomData;

use prost::Message;
use prost::bytes::Buf;
use prost::encoding::{DecodeContext, decode_key, skip_field};
use tonic::Status;
use tonic::codec::{BufferSettings, Codec, DecodeBuf, Decoder};
use tonic_prost::ProstEncoder;

const MOST_ENTRIES: usize = 1_000_000;

pub(crate) struct Counting<T, U>(PhantomData<fn(T) -> U>);

impl<T, U> Default for Counting<T, U> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Message + 'static, U: Message + Default + 'static> Codec for Counting<T, U> {
    type Encode = T;
    type Decode = U;
    type Encoder = ProstEncoder<T>;
    type Decoder = Self;

    fn encoder(&mut self) -> Self::Encoder {
        ProstEncoder::new(BufferSettings::default())
    }

    fn decoder(&mut self) -> Self {
        Self::default()
    }
}

impl<T, U: Message + Default> Decoder for Counting<T, U> {
    type Item = U;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<U>, Status> {
        let bytes = buffer.copy_to_bytes(buffer.remaining());
        let mut rest = &bytes[..];
        let mut entries = std::iter::from_fn(|| {
            let (tag, kind) = rest.has_remaining().then(|| decode_key(&mut rest))?.ok()?;
            skip_field(kind, tag, &mut rest, DecodeContext::default()).ok()
        });
        if entries.nth(MOST_ENTRIES).is_some() {
            let message = format!("a request may have {MOST_ENTRIES} inputs; send more as a file");
            return Err(Status::out_of_range(message));
        }
        U::decode(bytes).map(Some).map_err(|error| Status::invalid_argument(error.to_string()))
    }
}
