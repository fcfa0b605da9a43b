require "json"

package = JSON.parse(File.read(File.join(__dir__, "package.json")))

Pod::Spec.new do |s|
  s.name         = "RdnaClient"
  s.version      = package["version"]
  s.summary      = package["description"]
  s.license      = package["license"]
  s.authors      = "The Handfast contributors"
  # CocoaPods insists on these two. Autolinking installs the pod by path and reads neither.
  s.homepage     = "https://example.invalid/handfast"
  s.source       = { :git => "https://example.invalid/handfast.git" }
  s.platforms    = { :ios => "15.1" }
  s.source_files = "ios/*.m"

  s.dependency "React-Core"
end
