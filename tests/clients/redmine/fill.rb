# Makes Redmine's database, fills it from project.json, and serves it on loopback at the port given.
require "./config/environment"
require "puma"
require "puma/server"

ActiveRecord::Migration.verbose = false
ActiveRecord::Base.connection.execute("PRAGMA synchronous = OFF")
ActiveRecord::Base.connection.migration_context.migrate
ActiveRecord::Base.descendants.each(&:reset_column_information)
ActionMailer::Base.perform_deliveries = false
Redmine::DefaultData::Loader.load("en")
Setting.rest_api_enabled = "1"
Setting.notified_events = []

given = JSON.parse(File.read("project.json"))
project = Project.create!(
  name: "Shop", identifier: "shop", is_public: true, trackers: Tracker.all, enabled_module_names: ["issue_tracking"]
)
affected = IssueCustomField.create!(
  name: "Affected version", field_format: "version", is_for_all: true, trackers: Tracker.all
)
versions = given["versions"].to_h { |each| [each["name"], project.versions.create!(each)] }
categories = Hash.new { |known, name| known[name] = project.issue_categories.create!(name: name) }

roles = {
  "gate" => %i[view_issues add_issue_notes edit_own_issue_notes],
  "lead" => %i[view_issues add_issue_notes edit_issue_notes add_issues edit_issues delete_issues manage_issue_relations],
  "reader" => %i[view_issues edit_issues]
}
keys = roles.to_h do |login, permissions|
  user = User.new(firstname: login, lastname: "account", mail: "#{login}@example.com", language: "auto")
  user.login = login
  user.save!
  role = Role.create!(name: login, permissions: permissions, issues_visibility: "all")
  Tracker.find_each { |tracker| WorkflowRule.copy_one(tracker, Role.find_by!(name: "Manager"), tracker, role) }
  Member.create!(project: project, user: user, roles: [role])
  [login, user.api_key]
end
Role.non_member.update!(permissions: [])
Role.anonymous.update!(permissions: [:view_issues])

# Written to the tables, since the API sets an issue's dates to the present.
Issue.transaction do
  given["issues"].each do |each|
    Issue.insert!({
      id: each["id"], root_id: each["id"], lft: 1, rgt: 2, project_id: project.id, author_id: 1,
      subject: "Simulated issue #{each["id"]}", is_private: each["private"],
      tracker_id: Tracker.find_by!(name: each["tracker"]).id,
      status_id: IssueStatus.find_by!(name: each["status"]).id,
      priority_id: IssuePriority.find_by!(name: each["priority"]).id,
      category_id: categories[each["category"]].id,
      created_on: each["created"], updated_on: each["closed"] || each["created"], closed_on: each["closed"]
    })
    CustomValue.insert!({
      customized_type: "Issue", customized_id: each["id"], custom_field_id: affected.id,
      value: versions.fetch(each["version"]).id.to_s
    })
    next unless each["duplicates"]

    IssueRelation.insert!({issue_from_id: each["id"], issue_to_id: each["duplicates"], relation_type: "duplicates"})
  end
end
File.write("keys.json", keys.to_json)

server = Puma::Server.new(Rails.application, Puma::Events.stdio, max_threads: 1)
server.add_tcp_listener("127.0.0.1", Integer(ARGV.fetch(0)))
server.run.join
