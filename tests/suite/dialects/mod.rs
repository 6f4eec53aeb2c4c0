mod files;
mod live;
mod model;
mod peers_models;
mod peers_values;
mod random;
mod views;
mod writing;
