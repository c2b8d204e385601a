//! The engine of the playground: requests and replies in JSON, over catchpole's public API.
//!
//! `web/src/protocol.ts` has the same shapes.

mod files;
mod notices;
mod setup;
mod tasks;

use serde::Deserialize;
use serde_json::{Value, json};
use setup::Setup;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// Tells the page how many steps or cases are done, and of how many, or of 0 if that is not known.
    #[wasm_bindgen(js_namespace = catchpole)]
    fn progress(done: f64, total: f64);
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Catalogue {},
    Check { setup: Setup },
    Compare { setup: Setup },
    Draw { setup: Setup, view: String },
    TestLaws { setup: Setup, laws: String },
    Describe { own: String },
    Derive { parent: String },
    SetProperty { own: String, handler: String, property: String, value: String },
    Distinguish { setup: Setup },
}

/// Answers a request with `{"value": ...}` or `{"errors": [...]}`.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    let reply = serde_json::from_str(request).map_err(notices::Failure::because).and_then(perform);
    reply.map_or_else(|failure| json!({ "errors": failure.0 }), |value| json!({ "value": value })).to_string()
}

fn perform(request: Request) -> Result<Value, notices::Failure> {
    match request {
        Request::Catalogue {} => files::catalogue(),
        Request::Check { setup } => tasks::check(&setup),
        Request::Compare { setup } => tasks::compare(&setup),
        Request::Draw { setup, view } => tasks::draw(&setup, &view),
        Request::TestLaws { setup, laws } => tasks::test_laws(&setup, &laws),
        Request::Describe { own } => files::describe(&own),
        Request::Derive { parent } => files::derive(&parent),
        Request::SetProperty { own, handler, property, value } => {
            files::set_property(&own, &handler, &property, &value)
        }
        Request::Distinguish { setup } => tasks::distinguish(&setup),
    }
}
