//! Finding classes, and compiling new ones.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use jni::objects::JObject;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::classes::{Class, PrimitiveType, remembered};
use super::exit::{self, Exit};
use super::{Exception, Jvm, Object, Result};

/// Where a run finds its classes. Each run loads them afresh, so it has static fields of its own.
#[derive(Clone, Default)]
pub struct ClassLoader(Arc<Layer>);

#[derive(Default)]
struct Layer {
    classpath: Vec<PathBuf>,
    /// The class files that the run has compiled, which later sources may use.
    compiled: im::OrdMap<PathBuf, Arc<[u8]>>,
    loader: OnceLock<Object>,
    caller: OnceLock<Object>,
    /// One for all the layers of a run.
    exit: Arc<Exit>,
    /// The types that have been asked for by name. A short name costs an exception to look up.
    found: Mutex<FxHashMap<String, &'static Class>>,
}

impl ClassLoader {
    /// With no paths, it takes those of `CLASSPATH`, or else the working directory, as `java` does.
    pub fn new(mut classpath: Vec<PathBuf>) -> ClassLoader {
        if classpath.is_empty() {
            classpath
                .extend(std::env::split_paths(&std::env::var_os("CLASSPATH").unwrap_or_else(|| ".".into())));
        }
        ClassLoader(Arc::new(Layer { classpath, ..Layer::default() }))
    }

    pub(super) fn exit(&self) -> &Exit {
        &self.0.exit
    }
}

/// `directory/*` stands for the jar files there.
fn expanded(path: &Path) -> Vec<PathBuf> {
    let Some(directory) = path.parent().filter(|_| path.ends_with("*")) else { return vec![path.to_owned()] };
    files_in(&Path::new(".").join(directory), &["jar", "JAR"], 1).collect()
}

fn files_in(directory: &Path, extensions: &[&str], depth: usize) -> impl Iterator<Item = PathBuf> {
    let paths = WalkDir::new(directory)
        .max_depth(depth)
        .sort_by_file_name()
        .into_iter()
        .flatten()
        .map(|entry| entry.into_path());
    paths.filter(move |path| path.extension().is_some_and(|own| extensions.iter().any(|known| own == *known)))
}

/// The compiler wants a public class in a file of its name, which may not be the name asked for.
fn file_name(source: &str, class: &str) -> String {
    let words: Vec<&str> = source
        .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$')
        .filter(|word| !word.is_empty())
        .collect();
    let declared = words
        .windows(2)
        .filter(|pair| matches!(pair[0], "class" | "interface" | "enum" | "record"))
        .map(|pair| pair[1]);
    let name = declared.min_by_key(|&name| Some(name) != class.rsplit('.').next());
    format!("{}.java", name.unwrap_or("Source"))
}

fn io_exception(error: impl ToString) -> Exception {
    Exception::new("java.io.IOException", error.to_string())
}

impl<'l> Jvm<'_, 'l> {
    fn url_loader(&mut self, paths: &[PathBuf], parent: Option<&Object>) -> Result<Object> {
        let paths = Vec::from_iter(paths.iter().flat_map(|path| expanded(path)));
        let url = self.platform_class("java/net/URL")?;
        let urls = self.new_array(&url.reference, &paths, |jvm, path| {
            let name = jvm.string(&Path::new(".").join(path).to_string_lossy())?;
            let file = jvm.construct("java/io/File", "(Ljava/lang/String;)V", &[(&name).into()])?;
            let uri = jvm.get(&file, "toURI", "Ljava/net/URI;")?;
            jvm.get(&uri, "toURL", "Ljava/net/URL;")
        })?;
        let loader = match parent {
            Some(parent) => self.construct(
                "java/net/URLClassLoader",
                "([Ljava/net/URL;Ljava/lang/ClassLoader;)V",
                &[(&urls).into(), parent.reference().into()],
            ),
            None => self.construct("java/net/URLClassLoader", "([Ljava/net/URL;)V", &[(&urls).into()]),
        }?;
        self.hold(&loader)
    }

    fn class_loader(&mut self, ClassLoader(layer): &ClassLoader) -> Result<Object> {
        remembered(&layer.loader, || self.url_loader(&layer.classpath, None)).cloned()
    }

    /// Makes the loader this thread's, where services are sought, and returns the class that calls come from.
    pub(super) fn enter(&mut self, loader: &ClassLoader) -> Result<Object> {
        thread_local! {
            static ENTERED: RefCell<Option<Object>> = const { RefCell::new(None) };
        }
        // Forks share a loader, and must not both define its class.
        static DEFINING: Mutex<()> = Mutex::new(());
        let own = self.class_loader(loader)?;
        if ENTERED.replace(Some(own.clone())).is_none_or(|last| last.identity() != own.identity()) {
            exit::listen(&own, &loader.0.exit);
            let thread = self.current_thread()?;
            self.call(
                &thread,
                "setContextClassLoader",
                "(Ljava/lang/ClassLoader;)V",
                &[own.reference().into()],
            )?;
        }
        let _alone = DEFINING.lock();
        remembered(&loader.0.caller, || self.define_caller(&own)).cloned()
    }

    fn load(&mut self, loader: &Object, name: &str) -> Result<JObject<'l>> {
        let name = self.string(name)?;
        Ok(self
            .call(
                loader.reference(),
                "loadClass",
                "(Ljava/lang/String;)Ljava/lang/Class;",
                &[(&name).into()],
            )?
            .l()?)
    }

    /// A type by its name in Java source, such as `int`, `Math` or `java.io.File[]`.
    pub(super) fn find_class(&mut self, name: &str, loader: &ClassLoader) -> Result<&'static Class> {
        if let Some(&class) = loader.0.found.lock().get(name) {
            return Ok(class);
        }
        let element = name.trim_end_matches("[]");
        let mut class = match PrimitiveType::named(element) {
            Some(primitive) => self.primitive_classes(primitive)?[0],
            None => {
                let loader = self.class_loader(loader)?;
                let found = match self.load(&loader, element).map_err(|failure| self.exception(failure)) {
                    Ok(found) => found,
                    Err(missing) => self
                        .if_possible(|jvm| jvm.load(&loader, &format!("java.lang.{element}")))
                        .ok_or(missing)?,
                };
                self.class(&found)?
            }
        };
        for _ in name[element.len()..].matches("[]") {
            class = self.in_frame(|jvm| {
                let array = jvm.new_array(&class.reference, &[(); 0], |_, ()| Ok(JObject::null()))?;
                jvm.class_of(&array)
            })?;
        }
        loader.0.found.lock().insert(name.to_owned(), class);
        Ok(class)
    }

    /// Compiles a source. Returns one of its classes, and a loader that knows them all.
    pub fn compile(
        &mut self,
        loader: &ClassLoader,
        source: &str,
        class: &str,
        paths: Vec<PathBuf>,
    ) -> Result<(Object, ClassLoader)> {
        let directory = tempfile::tempdir().map_err(io_exception)?;
        let [earlier, output, file] =
            ["earlier", "classes", &file_name(source, class)].map(|name| directory.path().join(name));
        let prepare = || -> io::Result<()> {
            for (path, bytes) in &loader.0.compiled {
                std::fs::create_dir_all(earlier.join(path).parent().unwrap_or(&earlier))?;
                std::fs::write(earlier.join(path), bytes)?;
            }
            std::fs::create_dir(&output).and_then(|()| std::fs::write(&file, source))
        };
        prepare().map_err(io_exception)?;
        let classpath = [paths, loader.0.classpath.clone()].concat();
        let all = [vec![earlier], classpath.iter().flat_map(|path| expanded(path)).collect()].concat();
        self.run_compiler(&file, &output, &all)?;

        // A loader defers to its parent, so a class that is defined again needs one without that parent.
        let parent = self.class_loader(loader)?;
        let is_new = self.if_possible(|jvm| jvm.load(&parent, class)).is_none();
        let new = self.url_loader(&[vec![output.clone()], all].concat(), is_new.then_some(&parent))?;
        let mut compiled = loader.0.compiled.clone();
        for path in files_in(&output, &["class"], usize::MAX) {
            compiled.insert(
                path.strip_prefix(&output).map_err(io_exception)?.to_owned(),
                std::fs::read(&path).map_err(io_exception)?.into(),
            );
        }
        // The directory is about to go, so nothing can be left to load later.
        for path in compiled.keys() {
            let name = path.with_extension("").to_string_lossy().replace(std::path::MAIN_SEPARATOR, ".");
            self.in_frame(|jvm| jvm.load(&new, &name).map(drop))?;
        }
        if !output.join(class.replace('.', "/") + ".class").is_file() {
            return Err(Exception::new("java.lang.ClassNotFoundException", class).into());
        }
        let (found, exit) = (self.load(&new, class)?, Arc::clone(&loader.0.exit));
        Ok((
            self.hold(&found)?,
            ClassLoader(Arc::new(Layer {
                classpath,
                compiled,
                loader: new.into(),
                exit,
                ..Layer::default()
            })),
        ))
    }

    fn run_compiler(&mut self, file: &Path, output: &Path, classpath: &[PathBuf]) -> Result<()> {
        let compiler = self.if_possible(|jvm| {
            Ok(jvm
                .call_static(
                    "javax/tools/ToolProvider",
                    "getSystemJavaCompiler",
                    "()Ljavax/tools/JavaCompiler;",
                    &[],
                )?
                .l()?)
        });
        let compiler = compiler.filter(|compiler| !compiler.is_null());
        let compiler = compiler.ok_or_else(|| {
            io_exception("this Java has no compiler; install a JDK, such as default-jdk-headless")
        })?;
        let classpath = std::env::join_paths(classpath).map_err(io_exception)?;
        let [classpath, output, path] =
            [&*classpath, output.as_os_str(), file.as_os_str()].map(|text| text.to_string_lossy());
        let words = ["-proc:none", "-encoding", "UTF-8", "-classpath", &classpath, "-d", &output, &path];
        let string = self.string_class()?;
        let (words, log) = (
            self.new_array(&string.reference, &words, |jvm, word| jvm.string(word))?,
            self.construct("java/io/ByteArrayOutputStream", "()V", &[])?,
        );
        let descriptor =
            "(Ljava/io/InputStream;Ljava/io/OutputStream;Ljava/io/OutputStream;[Ljava/lang/String;)I";
        if self
            .call(
                &compiler,
                "run",
                descriptor,
                &[(&JObject::null()).into(), (&log).into(), (&log).into(), (&words).into()],
            )?
            .i()?
            == 0
        {
            return Ok(());
        }
        let log = self.get_text(&log, "toString")?.unwrap_or_default();
        Err(io_exception(
            log.replace(&*path, &file.file_name().unwrap_or_default().to_string_lossy()).trim_end(),
        )
        .into())
    }
}
