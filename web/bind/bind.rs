//! `bind INPUT.wasm FOLDER` writes the module, its JavaScript and its types to the folder.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("usage: bind INPUT.wasm FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(input).out_name("engine").web(true)?.typescript(true).omit_default_module_path(true);
    Ok(bindgen.generate(folder)?)
}
