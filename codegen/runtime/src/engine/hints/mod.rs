//! Works out what the author probably meant. A hint is looked for only once a value has failed a
//! check, so valid resources do not pay for it.

pub(super) mod code;
pub(super) mod difference;
pub(super) mod key;
pub(super) mod key_survey;
pub(super) mod slice;
pub(super) mod spelling;
