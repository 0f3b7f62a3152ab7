use homerange_core::Track;

use crate::Method;

impl Method {
    /// The survey's seven methods with parameters from the data: `mcp`, `locoh` at k and at 2k,
    /// `kde:h=href`, `kde:h=plugin` and, if the track has times, `tlocoh` and `mkde`.
    ///
    /// Those whose feature is off are left out.
    pub fn default_panel(track: &Track) -> Vec<Self> {
        let mut specs: Vec<String> = vec!["mcp".into()];
        #[cfg(feature = "local")]
        {
            let k = homerange_local::Locoh::default_k(track);
            specs.extend([k, (2 * k).min(track.fixes())].map(|k| format!("locoh:k={k}")));
            specs.dedup();
        }
        specs.extend(["kde:h=href", "kde:h=plugin", "tlocoh", "mkde"].map(String::from));
        let methods = specs.iter().filter_map(|spec| spec.parse::<Self>().ok());
        methods
            .filter(|method| track.times().is_some() || !method.needs_times())
            .collect()
    }
}
