//! `bind INPUT.wasm FOLDER` writes the module, a packed copy of it, its JavaScript and its types to the folder.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use lzma_rust2::{CheckType, XzOptions, XzWriter};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("usage: bind INPUT.wasm FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(input).out_name("engine").web(true)?.typescript(true).omit_default_module_path(true);
    bindgen.remove_name_section(true).remove_producers_section(true).generate(folder)?;

    // A static host gives gzip at best, which leaves the module two fifths larger.
    let mut options = XzOptions::with_preset(6);
    options.set_check_sum_type(CheckType::Crc32);
    // Its code is a stream of bytes, with no alignment to exploit.
    (options.lzma_options.pb, options.lzma_options.lc, options.lzma_options.nice_len) = (0, 4, 273);
    let folder = Path::new(folder);
    let mut packed = XzWriter::new(File::create(folder.join("engine.wasm.xz"))?, options)?;
    packed.write_all(&fs::read(folder.join("engine_bg.wasm"))?)?;
    packed.finish()?;
    Ok(())
}
